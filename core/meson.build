# The kernels keep vectors in arrays, which SVE's and RISC-V's sizeless ones cannot be.
unwanted_targets = ['SVE', 'SVE2', 'SVE_256', 'SVE2_128', 'RVV']
# Later versions add these, whose instructions no kernel uses. Each would take as long to compile.
highway_library = dependency('libhwy', version: '>= 1.0.3', include_type: 'system')
foreach target : ['SSE2', 'AVX3_DL', 'AVX3_ZEN4', 'AVX3_SPR', 'AVX10_2', 'AVX10_2_512']
  if cpp.get_define('HWY_' + target, prefix: '#include <hwy/detect_targets.h>', dependencies: highway_library) != ''
    unwanted_targets += target
  endif
endforeach
highway_args = ['-DHWY_DISABLED_TARGETS=(HWY_@0@)'.format('|HWY_'.join(unwanted_targets))]
if host_machine.cpu_family() == 'aarch64'
  # All of these have NEON, but Highway 1.0.3 would choose it only with AES, which many boards lack.
  highway_args += '-DHWY_COMPILE_ONLY_STATIC'
endif
highway_dep = declare_dependency(dependencies: highway_library, compile_args: highway_args)

core_lib = static_library(
  'gaussianpsf-core',
  'coverage/areas.cc',
  'coverage/boxes.cc',
  'coverage/masks.cc',
  'coverage/reader.cc',
  'filter.cc',
  'model/curve.cc',
  'model/picture.cc',
  'model/taps.cc',
  'plan/axis_plan.cc',
  'plan/chain_plan.cc',
  'plan/kernel.cc',
  'plan/plan.cc',
  'plan/tone.cc',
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
