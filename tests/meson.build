reference_dep = declare_dependency(
  link_with: static_library(
    'reference',
    'support/random.cc',
    'support/reference.cc',
    dependencies: core_dep,
    build_by_default: false,
  ),
  dependencies: core_dep,
)

gtest_dep = dependency('gtest', main: true, required: tests, include_type: 'system')
gmock_dep = dependency('gmock', required: tests, include_type: 'system')
if gtest_dep.found() and gmock_dep.found()
  test_deps = [reference_dep, gmock_dep, gtest_dep]
  test_options = {'protocol': 'gtest', 'timeout': 1200}
  subdir('core')
endif
