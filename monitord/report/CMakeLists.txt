ghostlock_stage(USES json engine trace)

set(page ${PROJECT_SOURCE_DIR}/dashboards/page)
set(embed ${PROJECT_SOURCE_DIR}/cmake/EmbedPage.cmake)
file(GLOB page_files CONFIGURE_DEPENDS ${page}/*)
add_custom_command(OUTPUT page_text.h DEPENDS ${page_files} ${embed}
                   COMMAND ${CMAKE_COMMAND} -DPAGE=${page} -DHEADER=page_text.h -P ${embed})
target_sources(stage_report PRIVATE page_text.h)
target_include_directories(stage_report PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
