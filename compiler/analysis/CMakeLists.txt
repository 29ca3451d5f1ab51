add_subdirectory(values)
add_subdirectory(documents)
add_subdirectory(inclusion)
add_subdirectory(algebra)
add_subdirectory(sample)
add_subdirectory(classify)

add_library(hedgec_analysis INTERFACE)
target_link_libraries(hedgec_analysis INTERFACE hedgec_algebra hedgec_classify)
