pkg_check_modules(zlib REQUIRED IMPORTED_TARGET GLOBAL zlib)
pkg_check_modules(zstd REQUIRED IMPORTED_TARGET GLOBAL libzstd)
ghostlock_stage(USES json syntax LIBRARIES PkgConfig::zlib PkgConfig::zstd)
