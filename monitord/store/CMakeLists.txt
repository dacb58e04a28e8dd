pkg_check_modules(sqlite REQUIRED IMPORTED_TARGET GLOBAL sqlite3>=3.38)
pkg_check_modules(zstd REQUIRED IMPORTED_TARGET GLOBAL libzstd)
ghostlock_stage(USES engine report LIBRARIES PkgConfig::sqlite PkgConfig::zstd Threads::Threads)
