-- The user's own password and API tokens.
local data = require 'ui.data'
local forms = require 'ui.forms'
local list = require 'ui.list'
local page = require 'ui.page'
local parts = require 'ui.parts'
local tables = require 'ui.tables'
local url = require 'ui.url'

local function password_panel()
  return parts.panel({
    title = 'Password',
    note = 'a new one ends your other sessions',
    forms.form({
      -- The session gets a new CSRF token, so the page is loaded afresh.
      api = 'POST /me/password',
      submit = 'Change password',
      done = 'Password changed',
      next = url.here(),
      {
        name = 'oldPassword',
        label = 'Current password',
        type = 'password',
        required = true,
        autocomplete = 'current-password',
      },
      {
        name = 'newPassword',
        label = 'New password',
        type = 'password',
        required = true,
        autocomplete = 'new-password',
      },
      {
        label = 'New password, again',
        type = 'password',
        required = true,
        autocomplete = 'new-password',
        repeats = 'newPassword',
      },
    }),
  })
end

local function new_token_panel()
  return parts.panel({
    title = 'New API token',
    note = 'lets a program act with your rights',
    forms.form({
      api = 'POST /tokens',
      submit = 'Make token',
      reveal = 'token',
      done = 'Copy it now: it is not shown again. Send it as "Authorization: Bearer TOKEN".',
      { name = 'name', label = 'What it is for', required = true, maxlength = 128, autocomplete = 'off' },
      {
        name = 'expires',
        label = 'Expires',
        type = 'datetime-local',
        empty = 'null',
        help = 'Leave it empty for never.',
      },
    }),
  })
end

local function token_table(tokens)
  local function time_column(label, field, priority)
    return {
      label = label,
      priority = priority,
      cell = function(token) return token[field] and parts.time(token[field]) or parts.muted('never') end,
    }
  end
  return tables.plain({
    label = 'API tokens',
    rows = tokens,
    empty = parts.empty(
      'No tokens',
      'Make one for each program that calls the API, so that you can revoke it alone.',
      'key'
    ),
    columns = {
      { label = 'For', class = 'fill', cell = function(token) return token.name end },
      data.is_admin and { label = 'User', cell = function(token) return token.user end },
      time_column('Made', 'created', 3),
      time_column('Last used', 'lastUsed', 2),
      time_column('Expires', 'expires', 2),
      {
        label = 'Change',
        class = 'narrow',
        cell = function(token)
          return forms.action({
            api = 'DELETE /tokens/' .. wiretop.url_encode(token.id),
            submit = 'Revoke',
            label = 'Revoke ' .. token.name,
            risky = true,
            done = 'Token revoked',
            confirm = 'Programs that use "' .. token.name .. '" will be refused. Revoke it?',
          })
        end,
      },
    },
  })
end

page.show({
  title = 'Account',
  interface = false,
  build = function()
    local me = data.get('/me')
    if me.via == 'open' then
      return { parts.panel({ parts.empty('The login is turned off', 'You need no password and no token.', 'unlock') }) }
    end
    local networks = me.allowedNetworks and 'sees ' .. table.concat(me.allowedNetworks, ', ')
    return {
      subtitle = list.join({ me.name, me.fullName ~= '' and me.fullName, me.role, networks }, ' · '),
      parts.columns({ password_panel(), new_token_panel() }),
      parts.panel({ title = 'API tokens', flush = true, token_table(data.get('/tokens')) }),
    }
  end,
})
