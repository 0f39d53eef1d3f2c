-- Writes expressions of the filter language, and draws the box in which users write their own.
local list = require 'ui.list'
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
function filter.host(host, side)
  return (side and side .. ' ' or '') .. 'host ' .. host.ip .. '@' .. host.vlan
end

--- Holds if all the expressions that are present do. Nil if there is none.
function filter.all(expressions)
  expressions = list.compact(expressions)
  if #expressions <= 1 then return expressions[1] end
  return table.concat(list.map(expressions, function(expression)
    local has_alternatives = expression:lower():find('%f[%w]or%f[%W]') or expression:find('||', 1, true)
    return has_alternatives and '(' .. expression .. ')' or expression
  end), ' and ')
end

--- Splits the text round the word at a column, which counts characters from 1.
local function split_at(text, column)
  local offset = 1
  for _ = 2, column do offset = (text:find('[^\128-\191]', offset + 1) or #text + 1) end
  local word, after = text:sub(offset):match('^(%S*)(.*)$')
  return { before = text:sub(1, offset - 1), word = word ~= '' and word or ' ', after = after }
end

--- {text, examples, failure, replaces}. `examples` is an array of {expression, meaning}; `failure` is the API's
--- error; `replaces` names the parameters that `text` already stands for.
function filter.box(spec)
  local dropped = { filter = false, currentPage = false }
  for _, name in ipairs(spec.replaces or {}) do dropped[name] = false end
  local kept = url.params(dropped)
  local failure = spec.failure
  local function link_to(expression)
    dropped.filter = expression
    return url.here(dropped)
  end
  return {
    part = 'filter',
    action = url.page(url.script, { ifname = false }),
    text = spec.text,
    hidden = list.map(list.keys(kept), function(name) return { name = name, value = kept[name] } end),
    clear = spec.text and link_to(false),
    placeholder = 'Filter, such as ' .. spec.examples[1][1],
    examples = list.map(spec.examples, function(each) return { each[1], each[2], href = link_to(each[1]) } end),
    failure = failure,
    marked = failure and failure.column and split_at(spec.text, failure.column),
  }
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
