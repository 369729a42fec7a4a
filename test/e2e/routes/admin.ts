const ALL = 'terminal operator admin';

export default {
  'GET session': `nobody ${ALL}`,
  'POST session': `nobody ${ALL}`,
  'DELETE session': ALL,
  'POST session/password': ALL,
  'POST setup': `nobody ${ALL}`,
  'POST setup/link': 'admin',
};
