#include "plugin/filter/allocator.h"

#include <gst/video/video.h>

#include <algorithm>
#include <cstring>
#include <memory>
#include <new>
#include <utility>

#include "core/model/cache.h"
#include "plugin/base/handles.h"

namespace gaussianpsf {
namespace {

// The result is ordinary system memory, which wraps our block and frees it.
GstMemory* Allocate(GstAllocator* /*allocator*/, gsize size, GstAllocationParams* params) {
  const gsize alignment = std::max<gsize>(params->align + 1, kCacheLine);
  const gsize total = params->prefix + size + params->padding;
  gsize space = total + alignment;
  void* block = ::operator new(space, std::nothrow);
  if (block == nullptr) return nullptr;
  void* start = block;
  auto* data = static_cast<std::byte*>(std::align(alignment, total, start, space));
  // Row padding is never written, and would otherwise carry old heap contents downstream.
  std::memset(data, 0, total);
  return gst_memory_new_wrapped(params->flags, data, total, params->prefix, size, block,
                                [](gpointer memory) { ::operator delete(memory); });
}

GType AllocatorType() {
  static const GType kType = g_type_register_static_simple(
      GST_TYPE_ALLOCATOR, "GstGaussianPsfAllocator", sizeof(GstAllocatorClass),
      [](gpointer allocator_class, gpointer /*data*/) {
        static_cast<GstAllocatorClass*>(allocator_class)->alloc = Allocate;
      },
      sizeof(GstAllocator),
      [](GTypeInstance* allocator, gpointer /*allocator_class*/) {
        GST_ALLOCATOR_CAST(allocator)->mem_type = GST_ALLOCATOR_SYSMEM;
      },
      GTypeFlags{});
  return kType;
}

// Adds the default one, if the query has none.
std::pair<Ref<GstAllocator>, GstAllocationParams> FirstOffer(GstQuery* query) {
  GstAllocationParams params = {};
  if (gst_query_get_n_allocation_params(query) == 0) {
    gst_query_add_allocation_param(query, nullptr, &params);
  }
  GstAllocator* allocator = nullptr;
  gst_query_parse_nth_allocation_param(query, 0, &allocator, &params);
  return {Ref<GstAllocator>(allocator), params};
}

// Other pools bring memory of their own kind.
bool OffersPlainPool(GstQuery* query) {
  GstBufferPool* offered = nullptr;
  if (gst_query_get_n_allocation_pools(query) > 0) {
    gst_query_parse_nth_allocation_pool(query, 0, &offered, nullptr, nullptr, nullptr);
  }
  const Ref<GstBufferPool> pool(offered);
  return !pool || G_OBJECT_TYPE(offered) == GST_TYPE_VIDEO_BUFFER_POOL ||
         G_OBJECT_TYPE(offered) == GST_TYPE_BUFFER_POOL;
}

}  // namespace

void PreferFallibleAllocator(GstQuery* query) {
  auto [allocator, params] = FirstOffer(query);
  if (allocator || !OffersPlainPool(query)) return;
  allocator.reset(GST_ALLOCATOR_CAST(gst_object_ref_sink(g_object_new(AllocatorType(), nullptr))));
  gst_query_set_nth_allocation_param(query, 0, allocator.get(), &params);
}

void AskForCacheLines(GstQuery* query) {
  auto [allocator, params] = FirstOffer(query);
  params.align |= kCacheLine - 1;
  gst_query_set_nth_allocation_param(query, 0, allocator.get(), &params);
}

}  // namespace gaussianpsf
