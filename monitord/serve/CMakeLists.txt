pkg_check_modules(libuv REQUIRED IMPORTED_TARGET GLOBAL libuv)
ghostlock_stage(USES engine trace wire store alert net LIBRARIES PkgConfig::libuv)
