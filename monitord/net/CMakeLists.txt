pkg_check_modules(net_ssl REQUIRED IMPORTED_TARGET GLOBAL openssl>=3)
pkg_check_modules(microhttpd REQUIRED IMPORTED_TARGET GLOBAL libmicrohttpd)
ghostlock_stage(USES base json LIBRARIES proto PkgConfig::net_ssl PkgConfig::microhttpd
                Threads::Threads)
