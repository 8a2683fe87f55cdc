example_programs = []
foreach name, library : {'own-regions': 'app', 'own-masks': 'app', 'camera-preview': 'controller'}
  dep = dependency('gstreamer-@0@-1.0'.format(library), required: examples, kwargs: gst_options)
  if dep.found()
    example_programs += executable(name, name.underscorify() + '.cc', dependencies: [gaussianpsf_dep, dep])
  endif
endforeach
