const ALL = 'terminal operator admin';
const STAFF = 'operator admin';

export default {
  'GET /healthz': `nobody ${ALL}`,
  'GET /api/openapi.json': ALL,
  'GET me': ALL,
  'GET me/catalog': 'terminal',
  'GET site': 'admin',
  'POST site': 'admin',
  'GET tokens': 'admin',
  'POST tokens': 'admin',
  'DELETE tokens/{id}': 'admin',
  'GET audit': 'admin',
  'GET entries': ALL,
  'GET entries/{id}': ALL,
  'POST entries/{id}/state': 'admin',
  'POST extractions': ALL,
  'GET extractions/{id}/content': ALL,
  'POST extractions/{id}/renew': ALL,
  'POST extractions/{id}/complete': ALL,
  'DELETE extractions/{id}': ALL,
  'POST commands/store': ALL,
  'GET commands/{id}': ALL,
  ...Object.fromEntries(
    ['deliver', 'deliver-each', 'collect', 'purge'].map((name) => [`POST commands/${name}`, STAFF]),
  ),
  'GET requests': STAFF,
  'GET requests/{id}': STAFF,
  'POST requests/watch': STAFF,
  ...Object.fromEntries(
    ['cancel', 'front', 'move', 'priority', 'confirm', 'resolve'].map((name) => [`POST requests/{id}/${name}`, STAFF]),
  ),
  'GET terminals': STAFF,
  'GET terminals/{id}': ALL,
  ...Object.fromEntries(['test', 'hold', 'release'].map((name) => [`POST terminals/{id}/${name}`, STAFF])),
};
