<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-hsip-project">
    <comment>HSIP Desktop project</comment>
    <icon name="hsip-desktop"/>
    <glob pattern="*.hsip"/>
  </mime-type>
</mime-info>
