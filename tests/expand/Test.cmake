# These tests paint hundreds of frames, which takes longer unoptimised than optimising them does.
target_compile_options(${target} PRIVATE -O1)
