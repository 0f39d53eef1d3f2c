import { z } from 'zod';
import { ROLES, type User } from './user.js';

export const userViewSchema = z.object({
  name: z.string(),
  fullName: z.string(),
  role: z.enum(ROLES),
  allowedNetworks: z.array(z.string()).nullable().describe('Null for every network'),
});
export type UserView = z.infer<typeof userViewSchema>;

/** Leaves out the password hash, which no route shows. */
export function userView({ name, fullName, role, allowedNetworks }: User): UserView {
  return { name, fullName, role, allowedNetworks: allowedNetworks && [...allowedNetworks] };
}
