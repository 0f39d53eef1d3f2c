export const MAX_EXPORTERS = 1024;
export const MAX_EXPORTER_PORTS = 1024;
/** An exporter that has been silent for this long is forgotten, with its templates. */
export const FORGET_EXPORTER_SECONDS = 7 * 86_400;
