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
  - { src: "${STAGE}/busloom.yaml", dst: /etc/busloom/busloom.yaml, type: config|noreplace, expand: true }
  - { src: packaging/busloom.service, dst: /lib/systemd/system/busloom.service }
  - { src: LICENSE, dst: /usr/share/doc/busloom/copyright }
  - { src: README.md, dst: /usr/share/doc/busloom/README.md }
  - { src: config.example.yaml, dst: /usr/share/doc/busloom/config.example.yaml }
  - { src: docs, dst: /usr/share/doc/busloom/docs, type: tree }
  - { src: examples, dst: /usr/share/doc/busloom/examples, type: tree }
  - { src: schema, dst: /usr/share/doc/busloom/schema, type: tree }
scripts:
  postinstall: packaging/postinst
  preremove: packaging/prerm
