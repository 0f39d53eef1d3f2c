const COMMON = "object-src 'none'; base-uri 'none'; form-action 'self'";

/** The Content-Security-Policy that every answer starts with: no inline script or style, and nothing from elsewhere. */
export const PAGE_POLICY = `default-src 'self'; img-src 'self' data:; frame-ancestors 'none'; ${COMMON}`;

/** For the user's own scripts and files, which in ntopng's style hold inline script and load what they like. */
export const OVERLAY_POLICY = "object-src 'none'; frame-ancestors 'self'";

export const SECURITY_HEADERS = {
  'Content-Security-Policy': PAGE_POLICY,
  'X-Content-Type-Options': 'nosniff',
  'X-Frame-Options': 'SAMEORIGIN',
  'Referrer-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Cache-Control': 'no-store',
};
