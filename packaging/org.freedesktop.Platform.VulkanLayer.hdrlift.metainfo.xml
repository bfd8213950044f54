<?xml version="1.0" encoding="UTF-8"?>
<component type="addon">
  <id>org.freedesktop.Platform.VulkanLayer.hdrlift</id>
  <extends>org.freedesktop.Platform</extends>
  <name>hdrlift</name>
  <summary>Shows SDR games in HDR, and fits HDR games to the display</summary>
  <metadata_license>MIT</metadata_license>
  <project_license>MIT</project_license>
</component>
