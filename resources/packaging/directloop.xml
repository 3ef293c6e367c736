<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-directloop-session">
    <comment>DirectLoop session</comment>
    <icon name="directloop"/>
    <glob pattern="*.dls"/>
    <magic priority="60">
      <match type="string" offset="0" value="DirectLoop session\n"/>
    </magic>
  </mime-type>
</mime-info>
