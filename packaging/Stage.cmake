# CPack runs this on the staged files: it adds what only one kind of package has.
if(CPACK_GENERATOR MATCHES "DEB|RPM")
  file(GLOB_RECURSE manual ${CPACK_TEMPORARY_DIRECTORY}/usr/share/man/*.1)
  execute_process(COMMAND gzip -9n ${manual} COMMAND_ERROR_IS_FATAL ANY)
else()
  file(COPY ${CMAKE_CURRENT_LIST_DIR}/install DESTINATION ${CPACK_TEMPORARY_DIRECTORY})
  file(COPY ${CMAKE_CURRENT_LIST_DIR}/hdrlift-uninstall DESTINATION ${CPACK_TEMPORARY_DIRECTORY}/bin)
endif()
