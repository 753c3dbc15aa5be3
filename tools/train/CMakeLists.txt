find_package(Boost 1.74 REQUIRED COMPONENTS filesystem)

add_executable(ssmar-train code_pages.cpp main.cpp make_prior.cpp make_vocabulary.cpp sources.cpp token_tree.cpp)
ssmar_add_kernels(ssmar-train tools/train/lessons_kernel.cpp)
ssmar_configure_target(ssmar-train)
ssmar_expose_layer(ssmar-train tools)
target_link_libraries(ssmar-train PRIVATE ssmar_codec Boost::filesystem)
# Its kernels take long to compile. tools/train/remake builds it.
set_target_properties(ssmar-train PROPERTIES EXCLUDE_FROM_ALL ON)
