# The Debian package. build.sh fills in the variables.
name: busloom
arch: ${ARCH}
version: ${VERSION}
version_schema: none
section: net
priority: optional
maintainer: The Busloom authors
license: MIT
description: |
  Modbus TCP gateway and protocol translator
  Serves modules that speak Modbus RTU, Modbus ASCII, ZLG Custom-ASCII or ADAM
  ASCII as one Modbus TCP slave with one register map.
depends: [passwd]
umask: 0o022
contents:
  - { src: "${STAGE}/busloom", dst: /usr/bin/busloom, expand: true, file_info: { mode: 0o755 } }
  # postinst copies this to /etc. As a conffile it would stop each upgrade with a question, because both sides change it.
  - { src: "${WORK}/busloom.yaml", dst: /usr/share/busloom/busloom.yaml, expand: true }
  - { dst: /etc/busloom, type: dir, file_info: { mode: 0o755 } }
  - { src: packaging/busloom.service, dst: /lib/systemd/system/busloom.service }
  - { src: LICENSE, dst: /usr/share/doc/busloom/copyright }
  - { src: "${WORK}/manual", dst: /usr/share/doc/busloom, type: tree, expand: true }
scripts:
  postinstall: packaging/postinst
  preremove: packaging/prerm
  postremove: packaging/postrm
