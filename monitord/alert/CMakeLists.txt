pkg_check_modules(curl REQUIRED IMPORTED_TARGET GLOBAL libcurl>=7.66)
ghostlock_stage(USES report store LIBRARIES PkgConfig::curl Threads::Threads)
