const STAFF = 'operator admin';

export default {
  'GET bank-files': STAFF,
  'GET bank-files/{id}': STAFF,
  'GET bank-files/{id}/rows': STAFF,
  'POST bank-files/{id}/confirm': STAFF,
  'POST bank-files/{id}/reject': STAFF,
};
