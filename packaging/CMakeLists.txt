# What is installed beside the programs and the library, and the Debian package of it all.
set(data ${CMAKE_INSTALL_DATADIR}/ghostlock)

install(EXPORT monitordTargets NAMESPACE ghostlock:: DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/ghostlock)
install(FILES ../proto/ghostlock.proto DESTINATION ${data}/proto)
install(DIRECTORY ../models DESTINATION ${data} USE_SOURCE_PERMISSIONS
        PATTERN CMakeLists.txt EXCLUDE PATTERN __pycache__ EXCLUDE)
install(DIRECTORY ../dashboards/grafana ../dashboards/prometheus DESTINATION ${data}/dashboards)
install(FILES example.conf DESTINATION ${data})

# systemd looks in lib/, whatever the folder of libraries is called.
install(FILES monitord@.service DESTINATION lib/systemd/system)
install(FILES sysusers.conf DESTINATION lib/sysusers.d RENAME ghostlock.conf)

install(DIRECTORY ../docs TYPE DOC)
install(FILES ../README.md TYPE DOC OPTIONAL)
# The manual's links lead to these as they do in a checkout.
file(RELATIVE_PATH data_from_manual ${CMAKE_INSTALL_FULL_DOCDIR} ${CMAKE_INSTALL_FULL_DATADIR}/ghostlock)
foreach(folder models proto dashboards)
  file(CREATE_LINK ${data_from_manual}/${folder} ${CMAKE_CURRENT_BINARY_DIR}/${folder} SYMBOLIC)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${folder} TYPE DOC)
endforeach()

function(install_generated format file folder)
  add_custom_command(OUTPUT ${file} COMMAND monitord_whole generate ${format} > ${file}
                     DEPENDS monitord_whole)
  add_custom_target(generate_${format} ALL DEPENDS ${file})
  add_dependencies(installable generate_${format})
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${file} DESTINATION ${folder})
endfunction()

add_custom_target(installable)
add_dependencies(installable monitord ghostlock ghostlock_static)
if(NOT CMAKE_CROSSCOMPILING OR CMAKE_CROSSCOMPILING_EMULATOR)
  install_generated(man monitord.1 ${CMAKE_INSTALL_MANDIR}/man1)
  install_generated(bash monitord.bash ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
  install_generated(zsh _monitord ${CMAKE_INSTALL_DATADIR}/zsh/site-functions)
  # Under /usr, Debian's zsh looks here instead. The prefix is not known until the installation.
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/_monitord
          DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions)
  install_generated(fish monitord.fish ${CMAKE_INSTALL_DATADIR}/fish/vendor_completions.d)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The ghostlock project" CACHE STRING "The package's maintainer")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "checks a running system against its TLA+ specification")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "This package holds monitord, which does the checking, and libghostlock, through
which C and C++ programs report their steps.")
# A named component leaves install_manifest.txt alone, which an earlier install may have given to root.
set(CPACK_INSTALL_CMAKE_PROJECTS "${PROJECT_BINARY_DIR};ghostlock;Unspecified;/")
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# The symbols alone would admit an SQLite too old for our SQL.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libsqlite3-0 (>= 3.38)")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS ca-certificates)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libssl-dev, pkg-config")
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
file(GLOB CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA debian/*)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)
