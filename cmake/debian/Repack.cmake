# cpack adds scripts that call ldconfig, and has no way to leave them out. Debian's policy asks for
# a trigger in their place, so the package is unpacked and made again without them.

set(tree "${CPACK_PACKAGE_FILES}.tree")
execute_process(COMMAND dpkg-deb --raw-extract "${CPACK_PACKAGE_FILES}" "${tree}"
  COMMAND_ERROR_IS_FATAL ANY)
file(REMOVE "${tree}/DEBIAN/postinst" "${tree}/DEBIAN/postrm")
execute_process(COMMAND dpkg-deb --root-owner-group --build "${tree}" "${CPACK_PACKAGE_FILES}"
  OUTPUT_QUIET COMMAND_ERROR_IS_FATAL ANY)
file(REMOVE_RECURSE "${tree}")
