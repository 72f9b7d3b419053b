# The zip that `cpack` makes on Windows: the program and what its user reads, without the libraries.
set(TRIORDER_NOTICES "" CACHE PATH "A folder with the licences of what is linked into the program, for the zip")

set(zip COMPONENT zip EXCLUDE_FROM_ALL)
install(TARGETS triorder DESTINATION . ${zip})
install(FILES README.md DESTINATION . ${zip})
install(FILES LICENSE DESTINATION . ${zip})
install(DIRECTORY docs assets/models DESTINATION . ${zip})
if(TRIORDER_NOTICES)
  install(DIRECTORY ${TRIORDER_NOTICES}/ DESTINATION licences ${zip})
endif()

set(CPACK_GENERATOR ZIP)
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_PACKAGE_FILE_NAME triorder-${PROJECT_VERSION}-windows)
set(CPACK_INSTALL_CMAKE_PROJECTS ${PROJECT_BINARY_DIR} triorder zip /)
include(CPack)
