# What the daemon needs to speak the wire format. The client library compiles clock_identity.c
# itself, and has no need of protobuf-c.
pkg_check_modules(protobuf_c REQUIRED IMPORTED_TARGET GLOBAL libprotobuf-c)
find_program(PROTOC_C protoc-c REQUIRED)

add_custom_command(
  OUTPUT ghostlock.pb-c.c ghostlock.pb-c.h
  COMMAND ${PROTOC_C} --proto_path=${CMAKE_CURRENT_SOURCE_DIR} --c_out=. ghostlock.proto
  DEPENDS ghostlock.proto)

add_library(proto STATIC clock_identity.c ghostlock.pb-c.c)
target_include_directories(proto PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(proto SYSTEM PUBLIC ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(proto PUBLIC PkgConfig::protobuf_c)
