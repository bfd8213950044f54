#include "layer/tracking/known_extensions.hpp"

#include <algorithm>
#include <string>

namespace hdrlift::tracking {
namespace {

/// Extensions on these subjects reach a colour image only through draws and dispatches, if at all.
constexpr std::string_view kSubjects[] = {
    "cooperative", "depth",   "descriptor",    "display",     "fence",   "filter",
    "pipeline",    "present", "rasterization", "ray_tracing", "sampler", "semaphore",
    "shader",      "surface", "swapchain",     "vertex",      "video"};

/// The others, without their vendors, since an extension keeps its name when it is promoted. Each has no
/// command that changes a float image, or one that the hooks follow.
constexpr std::string_view kNames =
    " 16bit_storage 4444_formats 8bit_storage acceleration_structure anti_lag astc_decode_mode "
    "attachment_feedback_loop_dynamic_state attachment_feedback_loop_layout binary_import bind_memory2 "
    "blend_operation_advanced border_color_swizzle buffer_device_address "
    "buffer_device_address_allocation_alignment buffer_marker calibrated_timestamps clip_space_w_scaling "
    "cluster_acceleration_structure color_write_enable command_buffer_inheritance "
    "compute_occupancy_priority conditional_rendering copy_commands2 corner_sampled_image "
    "coverage_reduction_mode create_renderpass2 cuda_kernel_launch custom_border_color custom_resolve "
    "debug_marker debug_utils decorate_string dedicated_allocation dedicated_allocation_image_aliasing "
    "deferred_host_operations dense_geometry_format device_address_binding_report device_coherent_memory "
    "device_diagnostic_checkpoints device_diagnostics_config device_fault device_generated_commands "
    "device_generated_commands_compute device_group device_info device_memory_report discard_rectangles "
    "displacement_micromap draw_indirect_count driver_properties dynamic_rendering "
    "dynamic_rendering_local_read dynamic_rendering_unused_attachments extended_dynamic_state "
    "extended_dynamic_state2 extended_dynamic_state3 extended_sparse_address_space external_memory "
    "external_memory_acquire_unmodified external_memory_dma_buf external_memory_fd external_memory_host "
    "external_memory_rdma fill_rectangle format_feature_flags2 format_pvrtc fragment_coverage_to_color "
    "fragment_density_map fragment_density_map2 fragment_density_map_layered fragment_density_map_offset "
    "fragment_shading_rate fragment_shading_rate_enums frame_boundary framebuffer_mixed_samples "
    "full_screen_exclusive get_memory_requirements2 global_priority global_priority_query gpa_interface "
    "hdr_metadata hlsl_functionality1 host_image_copy host_query_reset image_2d_view_of_3d "
    "image_alignment_control image_compression_control image_drm_format_modifier image_format_list "
    "image_robustness image_sliced_view_of_3d image_view_handle image_view_min_lod imageless_framebuffer "
    "index_type_uint8 inherited_viewport_scissor inline_uniform_block layered_driver legacy_dithering "
    "linear_color_attachment load_store_op_none low_latency low_latency2 maintenance1 maintenance10 "
    "maintenance11 maintenance2 maintenance3 maintenance4 maintenance5 maintenance6 maintenance7 "
    "maintenance8 maintenance9 map_memory2 map_memory_placed memory_budget memory_decompression "
    "memory_overallocation_behavior memory_priority mixed_attachment_samples multi_draw "
    "multisampled_render_to_single_sampled multiview multiview_per_view_attributes negative_viewport_height "
    "nested_command_buffer non_seamless_cube_map opacity_micromap optical_flow pageable_device_local_memory "
    "partitioned_acceleration_structure pci_bus_info performance_query physical_device_drm "
    "portability_subset primitive_restart_index primitive_topology_list_restart primitives_generated_query "
    "private_data private_data_base_handle push_constant_bank queue_family_foreign raw_access_chains "
    "ray_query relaxed_block_layout render_pass_store_ops rgba10x6_formats robustness2 sample_locations "
    "sample_mask_override_coverage scalar_block_layout scissor_exclusive separate_stencil_usage "
    "shading_rate_image spirv_1_4 storage_buffer_storage_class subgroup_size_control subpass_merge_feedback "
    "synchronization2 texel_buffer_alignment texture_compression_astc_3d texture_compression_astc_hdr "
    "texture_gather_bias_lod tooling_info transform_feedback unified_image_layouts "
    "uniform_buffer_standard_layout user_type validation_cache variable_pointers viewport_array2 "
    "viewport_swizzle vulkan_memory_model workgroup_memory_explicit_layout ycbcr_2plane_444_formats "
    "ycbcr_image_arrays zero_initialize_device_memory zero_initialize_workgroup_memory ";

}  // namespace

bool is_known_extension(std::string_view name) {
  const size_t vendor_end = name.find('_', std::string_view("VK_").size());
  if (vendor_end == std::string_view::npos) return false;
  name.remove_prefix(vendor_end + 1);
  const auto mentions = [&](std::string_view subject) {
    return name.find(subject) != std::string_view::npos;
  };
  return std::ranges::any_of(kSubjects, mentions) ||
         kNames.find(' ' + std::string(name) + ' ') != std::string_view::npos;
}

}  // namespace hdrlift::tracking
