cmake_minimum_required(VERSION 3.20)
project(suction LANGUAGES CXX)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
find_package(crkfr REQUIRED)

add_executable(suction main.cc)
target_link_libraries(suction crkfr::crkfr)
