cmake_minimum_required(VERSION 3.20)
project(shallow_water LANGUAGES CXX)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
find_package(crkfr REQUIRED)

add_executable(shallow_water main.cc)
target_link_libraries(shallow_water crkfr::crkfr)

add_executable(check check.cc)
target_link_libraries(check crkfr::crkfr)
