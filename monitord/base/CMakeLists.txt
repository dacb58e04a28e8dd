pkg_check_modules(xxhash REQUIRED IMPORTED_TARGET GLOBAL libxxhash)
ghostlock_stage(LIBRARIES PkgConfig::xxhash)
