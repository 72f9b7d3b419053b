# cmake -DPROGRAM=... -DARGUMENTS="a b" -DOUTPUT=... -P write_output.cmake: runs a program into a file, without a shell.
separate_arguments(ARGUMENTS)
execute_process(COMMAND ${PROGRAM} ${ARGUMENTS} OUTPUT_VARIABLE text COMMAND_ERROR_IS_FATAL ANY)
file(WRITE ${OUTPUT} "${text}")
