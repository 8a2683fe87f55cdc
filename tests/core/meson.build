core_test = executable(
  'core-test',
  'design_test.cc',
  'filter_test.cc',
  'kernel_test.cc',
  'program_test.cc',
  'response.cc',
  'rules_test.cc',
  'turned_design_test.cc',
  'turned_test.cc',
  'varying_test.cc',
  'weights_test.cc',
  link_with: canvas_lib,
  dependencies: test_deps,
  kwargs: test_build,
)
# In two halves, which run at once: under qemu they take minutes.
foreach half : ['0', '1']
  test('core-' + half, core_test, env: {'GTEST_TOTAL_SHARDS': '2', 'GTEST_SHARD_INDEX': half}, kwargs: test_options)
endforeach

digest = executable('digest', 'digest.cc', link_with: canvas_lib, dependencies: reference_dep)
test('same bytes on every target', digest, timeout: 1200)
