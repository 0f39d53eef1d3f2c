const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' };

/** Safe in element content and in quoted attributes. */
export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => ENTITIES[character]!);
}

const NEEDS_ESCAPE = new Uint8Array(256);
for (const character of Object.keys(ENTITIES)) NEEDS_ESCAPE[character.charCodeAt(0)] = 1;

export function needsEscaping(bytes: Uint8Array): boolean {
  for (const byte of bytes) if (NEEDS_ESCAPE[byte]) return true;
  return false;
}
