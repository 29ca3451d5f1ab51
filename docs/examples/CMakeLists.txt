cmake_minimum_required(VERSION 3.20)
project(Count CXX)

find_package(Hedge REQUIRED)
hedge_add_validator(order SCHEMA order.xsd)

add_executable(count count.cpp)
target_compile_features(count PRIVATE cxx_std_17)
target_link_libraries(count PRIVATE order)
