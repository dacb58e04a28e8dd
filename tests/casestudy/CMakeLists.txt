# test_<system>.py is one unittest module that runs a program of models/ against a live daemon.
add_unittest_modules(casestudy 1800)
