-- The accounts. `user` opens one for editing.
local data = require 'ui.data'
local forms = require 'ui.forms'
local list = require 'ui.list'
local page = require 'ui.page'
local parts = require 'ui.parts'
local tables = require 'ui.tables'
local url = require 'ui.url'

local ROLES =
  { { 'unprivileged', 'Unprivileged: sees traffic' }, { 'administrator', 'Administrator: also changes settings' } }

local function user_path(user) return '/users/' .. wiretop.url_encode(user.name) end

local function networks_text(user) return user.allowedNetworks and table.concat(user.allowedNetworks, ', ') end

local function profile_fields(user)
  local is_first_admin = user.name == 'admin'
  return { name = 'fullName', label = 'Full name', value = user.fullName, maxlength = 128, autocomplete = 'off' },
    not is_first_admin and { name = 'role', label = 'Role', type = 'select', value = user.role, options = ROLES },
    {
      name = 'allowedNetworks',
      label = 'Allowed networks',
      value = networks_text(user),
      placeholder = 'Every network',
      help = 'Such as 10.1.0.0/16, fd00::/8. The user sees only these hosts, and the flows that touch them.',
    }
end

local function password_fields(label)
  return { name = 'password', label = label, type = 'password', required = true, autocomplete = 'new-password' }, {
    label = label .. ', again',
    type = 'password',
    required = true,
    autocomplete = 'new-password',
    repeats = 'password',
  }
end

local function add_panel()
  local password, again = password_fields('Password')
  return parts.panel({
    title = 'Add a user',
    forms.form({
      api = 'POST /users',
      submit = 'Add user',
      done = 'User added',
      { name = 'name', label = 'User name', required = true, maxlength = 64, autocomplete = 'off' },
      password,
      again,
      profile_fields({}),
    }),
  })
end

local function list_view(users)
  local function edit_url(user) return url.page('admin/users', { user = user.name }) end
  return parts.columns({
    parts.panel({
      title = 'Accounts',
      note = 'choose one to change it',
      flush = true,
      tables.plain({
        label = 'Users',
        rows = users,
        columns = {
          {
            label = 'User',
            class = 'fill',
            cell = function(user) return parts.link(user.name, edit_url(user), 'name') end,
          },
          { label = 'Full name', class = 'fill', priority = 2, cell = function(user) return user.fullName end },
          {
            label = 'Role',
            class = 'narrow',
            cell = function(user) return parts.tag(user.role, user.role == 'administrator' and 'info' or nil) end,
          },
          {
            label = 'Allowed networks',
            class = 'fill',
            cell = function(user) return networks_text(user) or parts.muted('All') end,
          },
        },
      }),
    }),
    add_panel(),
  })
end

local function user_view(user)
  local back, api = url.page('admin/users'), 'PATCH ' .. user_path(user)
  return {
    title = 'User ' .. user.name,
    actions = {
      parts.button({ text = 'All users', icon = 'arrow-left', href = back }),
      user.name ~= 'admin' and user.name ~= wiretop.request.user and forms.action({
        api = 'DELETE ' .. user_path(user),
        submit = 'Remove',
        icon = 'trash',
        risky = true,
        done = 'User removed',
        next = back,
        confirm = 'Remove ' .. user.name .. ', with their sessions and tokens?',
      }),
    },
    parts.columns({
      parts.panel({ title = 'Profile', forms.form({ api = api, next = back, profile_fields(user) }) }),
      parts.panel({
        title = 'Password',
        note = "a new one ends the user's sessions",
        forms.form({
          api = api,
          next = back,
          submit = 'Set password',
          done = 'Password set',
          password_fields('New password'),
        }),
      }),
    }),
  }
end

page.show({
  title = 'Users',
  admin = true,
  interface = false,
  build = function()
    local users, wanted = data.get('/users'), url.param('user')
    if not wanted then return { list_view(users) } end
    return user_view(
      list.find(users, function(user) return user.name == wanted end)
        or data.refuse('not-found', 'There is no user called ' .. wanted .. '.')
    )
  end,
})
