# The command writes its own manual page, completions and commented defaults, from its tables.
set(generated_files "")
foreach(pair "man;${CMAKE_INSTALL_MANDIR}/man1/hdrlift.1" "config;share/hdrlift/config.toml"
             "bash;share/bash-completion/completions/hdrlift" "zsh;share/zsh/site-functions/_hdrlift"
             "fish;share/fish/vendor_completions.d/hdrlift.fish")
  list(GET pair 0 what)
  list(GET pair 1 destination)
  get_filename_component(folder ${destination} DIRECTORY)
  get_filename_component(name ${destination} NAME)
  set(file ${CMAKE_CURRENT_BINARY_DIR}/${what}.generated)
  add_custom_command(OUTPUT ${file} COMMAND hdrlift generate ${what} > ${file} DEPENDS hdrlift VERBATIM)
  install(FILES ${file} DESTINATION ${folder} RENAME ${name})
  list(APPEND generated_files ${file})
endforeach()
add_custom_target(hdrlift_manual ALL DEPENDS ${generated_files})
