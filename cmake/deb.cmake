# The Debian package that `cpack` makes of everything that is installed.
set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
# Naming the one component keeps CPack from overwriting the install_manifest.txt of a real installation.
set(CPACK_INSTALL_CMAKE_PROJECTS ${PROJECT_BINARY_DIR} triorder Unspecified /)
# The maintainer is whoever makes the package, if they are named as for Debian's own tools. The field may not be
# empty, so otherwise it names the holders of the copyright.
if(NOT CPACK_PACKAGE_CONTACT AND DEFINED ENV{DEBFULLNAME} AND DEFINED ENV{DEBEMAIL})
  set(CPACK_PACKAGE_CONTACT "$ENV{DEBFULLNAME} <$ENV{DEBEMAIL}>")
elseif(NOT CPACK_PACKAGE_CONTACT)
  set(CPACK_PACKAGE_CONTACT "the triorder authors")
endif()
set(CPACK_PACKAGE_DESCRIPTION
  "triorder reorders the triangles of a mesh for the GPU's vertex cache, shows
each order on the model, and measures what it gains. This package holds the
viewer and command line, and the C and C++ libraries with their headers.")

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)

# dpkg-shlibdeps finds what is linked. The drivers and the font are loaded at run time, where it cannot see them.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "fonts-dejavu-core, libgl1, libglx-mesa0 | libglx-vendor")
if(TRIORDER_EGL)
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", libegl-mesa0 | libegl-vendor")
endif()
string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", libgl1-mesa-dri")
# The bunny that the viewer opens when it is given no model.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS glmark2-data)
include(CPack)
