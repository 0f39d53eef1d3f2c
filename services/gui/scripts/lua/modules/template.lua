-- Prints wiretop's own templates. It does not read those of other template libraries.
local template = { escape = wiretop.escape }

--- Prints `wiretop.render(name, data)`. The name may end in `.html`.
function template.render(name, data)
  print(wiretop.render((name:gsub('%.html$', '')), data))
end

return template
