<?xml version="1.0" encoding="UTF-8"?>
<!-- As much of the protocol's first version as it takes to ask what a surface's monitor can show. Debian 12's
     wayland-protocols is older than it. A message's place is its opcode, so unused ones stand before used ones. -->
<protocol name="color_management_v1">
  <interface name="wp_color_manager_v1" version="1">
    <request name="destroy" type="destructor"/>
    <request name="unused_get_output"/>
    <request name="unused_get_surface"/>
    <request name="get_surface_feedback">
      <arg name="id" type="new_id" interface="wp_color_management_surface_feedback_v1"/>
      <arg name="surface" type="object" interface="wl_surface"/>
    </request>
    <event name="supported_intent"><arg name="intent" type="uint"/></event>
    <event name="supported_feature"><arg name="feature" type="uint"/></event>
    <event name="supported_tf_named"><arg name="tf" type="uint"/></event>
    <event name="supported_primaries_named"><arg name="primaries" type="uint"/></event>
    <event name="done"/>
  </interface>

  <interface name="wp_color_management_surface_feedback_v1" version="1">
    <request name="destroy" type="destructor"/>
    <request name="get_preferred"><arg name="id" type="new_id" interface="wp_image_description_v1"/></request>
    <event name="preferred_changed"><arg name="identity" type="uint"/></event>
  </interface>

  <interface name="wp_image_description_v1" version="1">
    <request name="destroy" type="destructor"/>
    <request name="get_information"><arg name="id" type="new_id" interface="wp_image_description_info_v1"/></request>
    <event name="failed"><arg name="cause" type="uint"/><arg name="message" type="string"/></event>
    <event name="ready"><arg name="identity" type="uint"/></event>
  </interface>

  <interface name="wp_image_description_info_v1" version="1">
    <event name="done" type="destructor"/>
    <event name="icc_file"><arg name="file" type="fd"/><arg name="size" type="uint"/></event>
    <event name="primaries">
      <arg name="rx" type="int"/><arg name="ry" type="int"/><arg name="gx" type="int"/><arg name="gy" type="int"/>
      <arg name="bx" type="int"/><arg name="by" type="int"/><arg name="wx" type="int"/><arg name="wy" type="int"/>
    </event>
    <event name="primaries_named"><arg name="primaries" type="uint"/></event>
    <event name="tf_power"><arg name="exponent" type="uint"/></event>
    <event name="tf_named"><arg name="tf" type="uint"/></event>
    <event name="luminances">
      <arg name="least" type="uint"/><arg name="most" type="uint"/><arg name="reference" type="uint"/>
    </event>
    <event name="target_primaries">
      <arg name="rx" type="int"/><arg name="ry" type="int"/><arg name="gx" type="int"/><arg name="gy" type="int"/>
      <arg name="bx" type="int"/><arg name="by" type="int"/><arg name="wx" type="int"/><arg name="wy" type="int"/>
    </event>
    <event name="target_luminance"><arg name="least" type="uint"/><arg name="most" type="uint"/></event>
    <event name="target_max_cll"><arg name="nits" type="uint"/></event>
    <event name="target_max_fall"><arg name="nits" type="uint"/></event>
  </interface>
</protocol>
