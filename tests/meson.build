if tests.disabled() and benchmarks.disabled()
  subdir_done()
endif

reference_dep = declare_dependency(
  link_with: static_library(
    'reference',
    'support/random.cc',
    'support/reference.cc',
    'support/reference_coverage.cc',
    'support/reference_turned.cc',
    'support/tiny_network.cc',
    # It is most of the tests' time, and no part of the product.
    cpp_args: ['-O2', '-fno-sanitize=all'],
    dependencies: core_dep,
    build_by_default: false,
  ),
  dependencies: core_dep,
)

canvas_lib = static_library('canvas', 'core/canvas.cc', dependencies: reference_dep, build_by_default: false)

gtest_dep = dependency('gtest', main: true, required: tests, include_type: 'system')
gmock_dep = dependency('gmock', required: tests, include_type: 'system')
have_gtest = gtest_dep.found() and gmock_dep.found()
test_deps = [reference_dep, gmock_dep, gtest_dep]
# Optimising GoogleTest's macros further takes twice as long to compile.
test_build = {'override_options': get_option('optimization') in ['2', '3'] ? ['optimization=1'] : []}
test_options = {'protocol': 'gtest', 'timeout': 1200}
if have_gtest
  subdir('core')
endif

if not gst_video_dep.found()
  subdir_done()
endif
harness_deps = [reference_dep, gaussianpsf_dep]
foreach name : ['allocators', 'app', 'check', 'controller']
  harness_deps += dependency(
    'gstreamer-@0@-1.0'.format(name),
    required: tests.enabled() or benchmarks.enabled(),
    kwargs: gst_options,
  )
  if not harness_deps[-1].found()
    subdir_done()
  endif
endforeach
harness_dep = declare_dependency(
  link_with: static_library(
    'harness',
    'support/harness.cc',
    'support/patch.cc',
    'support/pipeline.cc',
    'support/sink.cc',
    'support/video.cc',
    cpp_args: '-DPHOTOGRAPH="@0@"'.format(meson.project_source_root() / 'docs/images/astronaut.png'),
    dependencies: harness_deps,
    build_by_default: false,
  ),
  dependencies: harness_deps,
)

if have_gtest
  subdir('plugin')
  subdir('command')
  # These run other programs, which cannot load a plugin that has a sanitizer.
  if get_option('b_sanitize') == 'none'
    subdir('usage')
  endif
endif
if benchmarks.allowed()
  subdir('bench')
endif
