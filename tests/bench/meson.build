executable('rules', 'rules.cc', link_with: canvas_lib, dependencies: reference_dep)

bench_deps = opencv_deps['imgproc']
foreach name : ['benchmark', 'libavfilter', 'libavutil']
  bench_deps += dependency(name, required: benchmarks, include_type: 'system')
endforeach
foreach dep : bench_deps
  if not dep.found()
    subdir_done()
  endif
endforeach

executable(
  'bench',
  'cases.cc',
  'contenders.cc',
  'ffmpeg.cc',
  'live.cc',
  'main.cc',
  'opencv.cc',
  'report.cc',
  'targets.cc',
  dependencies: [harness_dep, bench_deps],
)
