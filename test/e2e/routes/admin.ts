const ALL = 'terminal operator admin';

export default {
  'GET session': `nobody ${ALL}`,
  'POST session': `nobody ${ALL}`,
  'DELETE session': ALL,
  'POST session/password': ALL,
  'POST setup': `nobody ${ALL}`,
  'POST setup/link': 'admin',
  'GET site/schema': 'admin',
  'GET site/catalog-match': 'admin',
  'GET site/terminal-order': 'admin',
  'PUT site/terminal-order': 'admin',
  'GET site/sections/{section}': 'admin',
  'POST site/sections/{section}': 'admin',
  'GET site/sections/{section}/uses': 'admin',
  ...Object.fromEntries(
    ['GET', 'PUT', 'DELETE'].map((method) => [`${method} site/sections/{section}/record`, 'admin']),
  ),
};
