pkg_check_modules(yajl REQUIRED IMPORTED_TARGET GLOBAL yajl)
ghostlock_stage(USES event LIBRARIES PkgConfig::yajl)
