# Joins the files of the web page into one document, and writes that as C arrays.
#
#   cmake -DPAGE=<folder> -DHEADER=<file> -P EmbedPage.cmake
#
# The scripts become one module, each after those that it imports and without its import and export
# words. So no two may use the same name at their top level.
cmake_minimum_required(VERSION 3.20)

set(import_pattern "\nimport {[^}]*} from \"\\./([a-z_]+\\.js)\"")

function(add_module name)
  get_property(added GLOBAL PROPERTY added_${name})
  if(added)
    return()
  endif()
  set_property(GLOBAL PROPERTY added_${name} TRUE)
  file(READ ${PAGE}/${name} text)
  string(REGEX MATCHALL "${import_pattern}" imports "${text}")
  foreach(import IN LISTS imports)
    string(REGEX REPLACE "${import_pattern}" "\\1" imported "${import}")
    add_module(${imported})
  endforeach()
  string(REGEX REPLACE "${import_pattern};" "" text "${text}")
  string(REPLACE "\nexport " "\n" text "${text}")
  set(script "${script}${text}" PARENT_SCOPE)
endfunction()

# The form in which a Content-Security-Policy names the one script or style that it allows.
function(policy_hash text result)
  set(alphabet ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/)
  string(SHA256 digits "${text}")
  foreach(at RANGE 0 63 3)
    string(SUBSTRING ${digits}00 ${at} 3 twelve_bits)
    foreach(half "/ 64" "% 64")
      math(EXPR index "0x${twelve_bits} ${half}")
      string(SUBSTRING ${alphabet} ${index} 1 letter)
      string(APPEND base64 ${letter})
    endforeach()
  endforeach()
  string(SUBSTRING ${base64} 0 43 base64)
  set(${result} "sha256-${base64}=" PARENT_SCOPE)
endfunction()

function(c_array name text)
  string(HEX "${text}" digits)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${digits}")
  file(APPEND ${HEADER} "static const unsigned char ${name}[] = {${bytes}0};\n")
endfunction()

add_module(main.js)
file(READ ${PAGE}/page.css style)
policy_hash("${script}" script_hash)
policy_hash("${style}" style_hash)

file(READ ${PAGE}/index.html template)
string(REGEX MATCH "^(.*)@report@(.*)$" matched "${template}")
set(before "${CMAKE_MATCH_1}")
set(after "${CMAKE_MATCH_2}")
string(CONFIGURE "${before}" before @ONLY)
string(CONFIGURE "${after}" after @ONLY)

file(WRITE ${HEADER} "#pragma once\n")
c_array(page_before_report "${before}")
c_array(page_after_report "${after}")
