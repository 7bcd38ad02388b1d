cmake_minimum_required(VERSION 3.20)
project(porous_plug LANGUAGES CXX)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
find_package(crkfr REQUIRED)

add_executable(porous_plug main.cc drag.cc odometer.cc)
target_link_libraries(porous_plug crkfr::crkfr)
