#pragma once

#include <vulkan/vulkan_core.h>

#include <span>

#include "core/image/image.hpp"
#include "core/render/guest.hpp"

/// Where the scene stage meets whoever has the game's images: layer/tracking, or a saved pair of pictures.
namespace hdrlift {

/// Names a candidate from frame to frame, which a handle cannot: games swap, move and remake their images.
struct SceneRole {
  VkFormat format{};
  Extent size;
  /// Counts from 1, in the order in which a frame finishes contents of this format and size. An image that is
  /// written, read and written again has two roles.
  uint32_t place = 0;

  bool operator==(const SceneRole&) const = default;
};

/// Part of an image, in texels.
struct Region {
  uint32_t left = 0;
  uint32_t top = 0;
  Extent size;

  bool operator==(const Region&) const = default;
};

/// Float colour that the game wrote for the frame that is being presented.
struct SceneOffer {
  enum class Access {
    /// `open` gives the game's own image.
    in_place,
    /// `open` gives a copy.
    copied,
    /// `open` gives a copy that is good for a survey and too small for a picture.
    thumbnail,
    /// It does not last until the present, or is multisampled. `want` gets a copy of it in later frames.
    on_request,
    /// It cannot be read, for the reason in `obstacle`.
    never,
  };

  SceneRole role;
  /// The part that the game drew, by its viewport and render area. The whole image when that is not known.
  Region drawn;
  Access access = Access::never;
  /// A literal that completes "it cannot be read: ...".
  const char* obstacle = nullptr;
  /// The size of a copy that has only some of the texels, evenly spread. Otherwise empty.
  Extent thinned_to;
  /// It is large, and no thumbnail can be made of it.
  bool copies_whole = false;

  bool can_open() const { return access != Access::on_request && access != Access::never; }
};

struct SceneWish {
  SceneRole role;
  /// Otherwise a thumbnail will do.
  bool for_picture = true;
};

/// Of the role's format, and of its size unless it is thinned.
using SceneImage = GuestImage;

/// The candidates of one frame. Only the thread that presents that frame calls it, before the frame's
/// commands are submitted. Nothing here waits for the GPU.
class SceneSupply {
 public:
  /// The most roles in one `want`, and the most calls of `open` for one frame.
  static constexpr size_t kMostAtOnce = 5;

  virtual ~SceneSupply() = default;
  /// Why nothing at all can be offered, and what to do, as a sentence that lasts as long as the supply. Else
  /// null.
  virtual const char* obstacle() const = 0;
  /// In the order in which the game finished them.
  virtual std::span<const SceneOffer> offers() const = 0;
  /// For an offer that `can_open`. The supply orders the game's work around the frame's commands, puts the
  /// image in the layout, and keeps the view and its contents until those commands have finished. Throws
  /// Error.
  virtual SceneImage open(size_t offer) = 0;
  /// Replaces the roles to copy in the frames to come, most important first. Those that are there at the
  /// present anyway cost nothing.
  virtual void want(std::span<const SceneWish> wishes) = 0;
};

}  // namespace hdrlift
