# The kernels keep vectors in arrays, which SVE's and RISC-V's sizeless ones cannot be.
highway_args = ['-DHWY_DISABLED_TARGETS=(HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)']
if host_machine.cpu_family() == 'aarch64'
  # All of these have NEON, but Highway 1.0.3 would choose it only with AES, which many boards lack.
  highway_args += '-DHWY_COMPILE_ONLY_STATIC'
endif
highway_dep = declare_dependency(
  dependencies: dependency('libhwy', version: '>= 1.0.3', include_type: 'system'),
  compile_args: highway_args,
)

core_lib = static_library(
  'gaussianpsf-core',
  'coverage/regions.cc',
  'filter.cc',
  'model/picture.cc',
  'model/taps.cc',
  'plan/axis_plan.cc',
  'plan/chain_plan.cc',
  'plan/kernel.cc',
  'plan/plan.cc',
  'run/chain.cc',
  'run/mixer.cc',
  'run/worker.cc',
  'simd/fixed_sums.cc',
  'simd/real_sums.cc',
  'simd/row_kernels.cc',
  cpp_args: [
    # A fused multiply-add would round differently on the CPUs that have one.
    '-ffp-contract=off',
    # With this pass, GCC 12 copies every sum to another register in the inner loops.
    cpp.get_supported_arguments('-fno-tree-pre'),
  ],
  dependencies: highway_dep,
  include_directories: root_include,
  gnu_symbol_visibility: 'inlineshidden',
  override_options: library_options,
)

core_dep = declare_dependency(
  link_with: core_lib,
  dependencies: highway_dep,
  include_directories: root_include,
)
