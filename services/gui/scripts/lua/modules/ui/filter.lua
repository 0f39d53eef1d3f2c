-- Writes expressions of the filter language, and draws the box in which users write their own.
local data = require 'ui.data'
local format = require 'ui.format'
local list = require 'ui.list'
local parts = require 'ui.parts'
local url = require 'ui.url'

local filter = {}

--- `FIELD = "VALUE"`, or nil without a value.
function filter.test(field, value)
  if not value then return nil end
  value = tostring(value)
  if value:find('^[%d.:/@]+$') then return field .. ' ' .. value end
  return field .. ' = "' .. value:gsub('[\\"]', '\\%0') .. '"'
end

--- Exactly this host, and not its address in another VLAN. `side` is 'client', 'server' or nil for either.
function filter.host(host, side) return (side and side .. ' ' or '') .. 'host ' .. host.ip .. '@' .. host.vlan end

--- Holds if all the expressions that are present do. Nil if there is none.
function filter.all(expressions)
  expressions = list.compact(expressions)
  if #expressions <= 1 then return expressions[1] end
  return table.concat(
    list.map(expressions, function(expression)
      local has_alternatives = expression:lower():find('%f[%w]or%f[%W]') or expression:find('||', 1, true)
      return has_alternatives and '(' .. expression .. ')' or expression
    end),
    ' and '
  )
end

--- Splits the text round the word at a column, which counts characters from 1.
local function split_at(text, column)
  local offset = 1
  for _ = 2, column do
    offset = (text:find('[^\128-\191]', offset + 1) or #text + 1)
  end
  local word, after = text:sub(offset):match('^(%S*)(.*)$')
  return { before = text:sub(1, offset - 1), word = word ~= '' and word or ' ', after = after }
end

local function box(text, failure, examples, replaces)
  local changes = { filter = false, currentPage = false }
  for _, name in ipairs(replaces or {}) do
    changes[name] = false
  end
  local kept = url.params(changes)
  local function link_to(expression)
    changes.filter = expression
    return url.here(changes)
  end
  return {
    part = 'filter',
    action = url.page(url.script, { ifname = false }),
    text = text,
    invalid = failure ~= nil,
    hidden = kept,
    clear = text and link_to(false),
    placeholder = 'Filter, such as ' .. examples[1][1],
    -- The browser leaves the box as it is during updates, so they need no links.
    examples = not url.param('_live')
      and list.map(examples, function(each) return { each[1], each[2], href = link_to(each[1]) } end),
  }
end

--- Asks `fetch(expression)`, which returns what `wiretop.get` does, with the filter that the user wrote. `spec` has:
---   examples   an array of {expression, meaning}
---   scope      a filter that always applies
---   preset     {text, replaces}: a filter that stands for other parameters of the page, and their names
---   tools      controls beside the box
--- Returns the box, the answer (nil if the filter has an error, which the box then shows), and the filter's text.
function filter.apply(fetch, spec)
  local preset = spec.preset or {}
  local text = filter.all({ preset.text, url.param('filter') })
  local answer, message, failure = fetch(filter.all({ spec.scope, text }))
  if not answer and text and spec.scope and failure.code == 'bad-request' then
    -- Alone, so that the error's column counts in what the user wrote.
    local accepted, own_message, own_failure = fetch(text)
    if accepted then data.refuse(failure.code, message) end
    message, failure = own_message, own_failure
  end
  if not answer and not (text and failure.code == 'bad-request') then data.refuse(failure.code, message) end
  return {
    parts.toolbar({ box(text, failure, spec.examples, preset.replaces), spec.tools }),
    failure and {
      part = 'filter_error',
      message = format.sentence(message),
      marked = failure.column and split_at(text, failure.column),
    },
  },
    answer,
    text
end

filter.FLOW_EXAMPLES = {
  { 'tcp port 443 and bytes > 1M', 'Large HTTPS flows' },
  { 'app in (DNS, NTP)', 'By application' },
  { 'name ~ "*.example.org"', 'By host name' },
  { 'net 192.168.0.0/16', 'One end in a network' },
  { 'client remote and server local', 'Coming from outside' },
  { 'country in (DE, FR)', 'By country' },
  { 'duration > 5m', 'Long flows' },
  { 'risk', 'With a security risk' },
}

filter.HOST_EXAMPLES = {
  { 'local and sent > 10M', 'Local senders' },
  { 'name ~ printer', 'By name' },
  { 'net 192.168.0.0/16', 'In a network' },
  { 'app = SSH', 'Has used an application' },
  { 'country in (DE, FR)', 'By country' },
  { 'flows > 50', 'With many active flows' },
}

return filter
