# The loops keep vectors in arrays, which SVE's and RISC-V's sizeless ones cannot be.
unwanted_targets = ['SVE', 'SVE2', 'SVE_256', 'SVE2_128', 'RVV']
# Later versions add these, whose instructions no loop uses. Each would take as long to compile.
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

core_options = {
  'dependencies': highway_dep,
  'include_directories': root_include,
  'gnu_symbol_visibility': 'inlineshidden',
}
# A fused multiply-add would round differently on the CPUs that have one.
core_args = ['-ffp-contract=off']

# With the first pass, GCC 12 copies every sum to another register in the inner loops. With the
# other two, it makes all products before any sum, and runs out of registers.
simd_args = cpp.get_supported_arguments('-fno-tree-pre', '-fno-tree-reassoc', '-fno-tree-ter')
if get_option('b_sanitize') == 'address,undefined'
  # Checking each reference to an inlined vector takes four times as long to compile.
  # The loads and stores of rows are still checked.
  simd_args += ['-fno-sanitize=null,alignment,pointer-overflow,object-size,vptr', '-fno-sanitize-address-use-after-scope']
endif
simd_lib = static_library(
  'gaussianpsf-simd',
  'coverage/loops.cc',
  'cpu/ops/blend.cc',
  'cpu/ops/box.cc',
  'cpu/ops/coder/fixed.cc',
  'cpu/ops/coder/packed_light.cc',
  'cpu/ops/coder/packed_weights.cc',
  'cpu/ops/coder/real.cc',
  'cpu/ops/convert.cc',
  'cpu/ops/doubling.cc',
  'cpu/ops/halving.cc',
  'cpu/ops/integer_spline.cc',
  'cpu/ops/mirrored_phases.cc',
  'cpu/ops/narrow/narrow.cc',
  'cpu/ops/slide.cc',
  'cpu/ops/sum/general.cc',
  'cpu/ops/sum/unrolled.cc',
  'cpu/ops/varying_mix.cc',
  'simd/shuffles.cc',
  cpp_args: core_args + simd_args,
  # Each of these includes itself, once for every CPU target.
  override_options: library_options + ['unity=off'],
  kwargs: core_options,
)

core_lib = static_library(
  'gaussianpsf-core',
  'coverage/boxes.cc',
  'coverage/coverage.cc',
  'coverage/masks.cc',
  'coverage/memo.cc',
  'coverage/reader.cc',
  'cpu/areas.cc',
  'cpu/compile.cc',
  'cpu/compile_varying.cc',
  'cpu/describe.cc',
  'cpu/edges.cc',
  'cpu/evaluator.cc',
  'cpu/lower.cc',
  'cpu/ops/byte_reader.cc',
  'cpu/ops/coder/channels.cc',
  'cpu/ops/move.cc',
  'cpu/ops/narrow/fit.cc',
  'cpu/ops/strips.cc',
  'cpu/ops/sum/sums.cc',
  'cpu/ops/sum/taps.cc',
  'cpu/patches.cc',
  'cpu/plan.cc',
  'cpu/precision.cc',
  'cpu/rows.cc',
  'cpu/rules.cc',
  'cpu/tile_filter.cc',
  'cpu/tiling.cc',
  'cpu/uniformity.cc',
  'cpu/worker.cc',
  'design/axis.cc',
  'design/design.cc',
  'design/ellipse.cc',
  'design/fitted_pyramid.cc',
  'design/gaussian_pyramid.cc',
  'design/graph.cc',
  'design/kernel.cc',
  'design/psf.cc',
  'design/spline.cc',
  'design/stencils.cc',
  'design/varying.cc',
  'filter.cc',
  'model/curve.cc',
  'model/picture.cc',
  cpp_args: core_args,
  link_whole: simd_lib,
  override_options: library_options,
  kwargs: core_options,
)

core_dep = declare_dependency(
  link_with: core_lib,
  dependencies: highway_dep,
  include_directories: root_include,
)
