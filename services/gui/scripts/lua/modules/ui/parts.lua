-- What pages are made of. Content is text, a part, or an array of content in which nil and false are skipped.
-- A part is a table whose `part` names its template in templates/parts, where it is known as `it`.
local list = require 'ui.list'

local parts = {}

local function part(name)
  return function(fields)
    fields.part = name
    return fields
  end
end

--- A card: {title, note, link = {text, href}, flush, CONTENT...}. `flush` takes the padding away.
parts.panel = part 'panel'

--- Parts side by side, as many as fit, or with `in_pairs` at most two.
parts.columns = part 'columns'

--- Controls in a row.
parts.toolbar = part 'toolbar'

--- Large figures: an array of {label, value, note, href, swatch}.
function parts.tiles(tiles) return { part = 'tiles', items = list.compact(tiles) } end

--- An array of {label, content}. A row without content is left out.
function parts.facts(rows)
  local items = list.map(list.compact(rows), function(row) return row[2] ~= '' and row[2] and row end)
  return { part = 'facts', items = items }
end

function parts.link(text, href, class, title)
  return { part = 'link', text = text, href = href, class = class, title = title }
end

function parts.text(text, class, title) return { part = 'text', text = text, class = class, title = title } end

function parts.muted(text) return parts.text(text, 'muted') end

--- `tone` is 'good', 'warn', 'bad', 'info' or nil.
function parts.tag(text, tone, title) return parts.text(text, 'tag ' .. (tone or ''), title) end

--- A name that is cut short when space is tight, followed by content that is not.
function parts.pair(name, after) return { part = 'pair', name, after } end

--- A moment, shown in the browser's time zone.
function parts.time(epoch) return { part = 'time', epoch = math.floor(epoch) } end

--- A link that looks like a button: {text, href, icon, download}.
parts.button = part 'button'

--- A coloured box. `tone` is as for `tag`.
function parts.note(tone, content) return { part = 'note', tone = tone, content } end

--- Says what is missing, and why.
function parts.empty(title, reason, icon)
  return { part = 'empty', title = title, reason = reason, icon = icon or 'inbox' }
end

--- The view of a detail page whose address names no subject. `source` is a link to where one is chosen.
function parts.none_chosen(noun, source)
  return { parts.panel({ parts.empty('No ' .. noun .. ' chosen', { 'Pick one from ', source }) }) }
end

--- Shares of a whole as one bar: an array of {amount, class}. `label` is for those who cannot see it.
function parts.bar(amounts, whole, label)
  local pieces, start = {}, 0
  for position, amount in ipairs(amounts) do
    local width = whole > 0 and math.floor(1000 * amount[1] / whole + 0.5) / 10 or 0
    pieces[position] = { start = start, width = width, class = amount[2] }
    start = start + width
  end
  return { part = 'bar', pieces = pieces, label = label }
end

--- The values that `key` had in the latest updates, as a small line.
function parts.sparkline(key, value, class) return { part = 'sparkline', key = key, value = value, class = class } end

--- One choice among a few links: an array of {text, href, current}.
function parts.segments(label, choices)
  return { part = 'choices', class = 'segments', label = label, items = list.compact(choices) }
end

function parts.tabs(label, choices)
  return { part = 'choices', class = 'tabs', label = label, items = list.compact(choices) }
end

--- A button that opens a small card: {text, icon, open, CONTENT...}.
parts.popover = part 'popover'

return parts
