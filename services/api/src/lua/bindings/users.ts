import type { UserView } from '../../../../../libs/accounts/user-view.js';
import type { Run } from '../run.js';
import { bind, optional, several, text, type Subject } from './binding.js';
import type { Flat } from './ntopng/counters.js';
import { change, lookUp } from './rest.js';

const userPath = (name: string): string => `/users/${encodeURIComponent(name)}`;

function userTable(run: Run, { name, fullName, role, allowedNetworks }: UserView): Flat {
  const hash = (prefix: string): unknown => run.host('readKey', 'get', `${prefix}user.${name}.password`);
  return {
    full_name: fullName,
    group: role,
    allowed_nets: allowedNetworks?.join(',') ?? '0.0.0.0/0,::/0',
    password: hash('') ?? hash('ntopng.'),
  };
}

export const users: Subject = {
  title: 'Users',
  bindings: [
    bind({
      name: 'ntop.getUsers',
      doc:
        'Name to `full_name`, `group`, `allowed_nets` and `password`, the hash. ' +
        'An unprivileged user gets only their own entry, without the hash.',
      call(_, run) {
        const visible = lookUp<UserView[]>(run, '/users') ?? [lookUp<UserView>(run, '/me')!];
        return new Map(visible.map((user) => [user.name, userTable(run, user)]));
      },
    }),
    bind({
      name: 'ntop.getUserGroup',
      doc: "The caller's group: `administrator` or `unprivileged`.",
      call: (_, run) => (run.job.rights.administrator ? 'administrator' : 'unprivileged'),
    }),
    bind({
      name: 'ntop.addUser',
      params: { name: text, full_name: text, password: text, group: optional(text), allowed_nets: optional(text) },
      doc: 'Adds a user, unprivileged by default. This and the next two return true, or nil. For administrators.',
      call({ name, full_name: fullName, password, group, allowed_nets: allowedNetworks }, run) {
        const role = group === 'administrator' ? group : 'unprivileged';
        return change(run, 'POST', '/users', { name, fullName, password, role, allowedNetworks }) || null;
      },
    }),
    bind({
      name: 'ntop.deleteUser',
      params: { name: text },
      doc: 'Removes an account. For administrators.',
      call: ({ name }, run) => change(run, 'DELETE', userPath(name)) || null,
    }),
    bind({
      name: 'ntop.resetUserPassword',
      params: { args: several(text) },
      doc:
        'Takes `name, old, new`, after an acting user that is ignored: the caller acts. Your own change needs the ' +
        "old password; another user's needs an administrator. It ends the user's sessions.",
      call({ args }, run) {
        if (args.length < 3) return null;
        const [name, oldPassword, newPassword] = args.slice(-3);
        if (name !== run.job.request?.user?.name) {
          return change(run, 'PATCH', userPath(name), { password: newPassword }) || null;
        }
        return change(run, 'POST', '/me/password', { oldPassword, newPassword }) || null;
      },
    }),
    bind({
      name: 'ntop.getRandomCSRFValue',
      doc: 'The token to send back as the parameter `csrf`. It lasts as long as the session.',
      call: (_, run) => run.job.request?.user?.csrf,
    }),
  ],
};
