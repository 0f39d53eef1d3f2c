/** The risks that wiretop's own dissectors raise, spelled as nDPI spells them. */
export const Risk = {
  CERTIFICATE_EXPIRED: 'TLS Cert Expired',
  CERTIFICATE_MISMATCH: 'TLS Cert Mismatch',
  SELF_SIGNED_CERTIFICATE: 'Self-signed Cert',
  OBSOLETE_TLS: 'Obsolete TLS (v1.1 or older)',
  WEAK_CIPHER: 'Weak TLS Cipher',
  CLEAR_TEXT_CREDENTIALS: 'Clear-Text Credentials',
  OBSOLETE_SSH_CLIENT: 'SSH Obsolete Cli Vers/Cipher',
  OBSOLETE_SSH_SERVER: 'SSH Obsolete Ser Vers/Cipher',
  INSECURE_SMB: 'SMB Insecure Vers',
} as const;
