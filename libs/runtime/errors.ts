/** Exit status for a fault that the user can mend. The supervisor does not restart a service that ends with it. */
export const EXIT_USER_ERROR = 2;

/** A fault that the user can mend. The message is one line: the cause, then the remedy. */
export class UserError extends Error {
  override name = 'UserError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error ? String(error.code) : undefined;
}
