cmake_minimum_required(VERSION 3.20)
project(deal_frames LANGUAGES C CXX)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
find_package(crkfr REQUIRED)
find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})

add_executable(deal_frames main.cc)
deal_ii_setup_target(deal_frames RELEASE)
target_link_libraries(deal_frames crkfr::crkfr)
