<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-eeg-edf">
    <comment>EDF recording</comment>
    <glob pattern="*.edf"/>
  </mime-type>
  <mime-type type="application/x-eeg-bdf">
    <comment>BDF recording</comment>
    <!-- Bitmap fonts are also named .bdf; the first bytes tell them apart. -->
    <glob pattern="*.bdf"/>
    <magic><match type="string" offset="0" value="\xffBIOSEMI"/></magic>
  </mime-type>
</mime-info>
