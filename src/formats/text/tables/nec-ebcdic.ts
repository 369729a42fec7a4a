/** The NEC EBCDIC katakana byte of each JIS8 byte. It is one-to-one, and also turns JIPS(J) into JIPS(E). */
export const NEC_OF_JIS8: Uint8Array = Buffer.from(
  [
    '00010203372d2e2f1605150b0c0d0e0f', // 00
    '101112133c3d322618193f271c1d1e1f', // 10
    '404f7f7be06c507d4d5d5c4e6b604b61', // 20
    'f0f1f2f3f4f5f6f7f8f97a5e4c7e6e6f', // 30
    '7cc1c2c3c4c5c6c7c8c9d1d2d3d4d5d6', // 40
    'd7d8d9e2e3e4e5e6e7e8e94a5b5a5f6d', // 50
    '79575962636465666768697071727374', // 60
    '75767778808b9b9ca0abb0c06ad0a107', // 70
    '202122232425061728292a2b2c090a1b', // 80
    '30311a333435360838393a3b04143ee1', // 90
    'b1414243444546474849515253545556', // A0
    '588182838485868788898a8c8d8e8f90', // B0
    '9192939495969798999a9d9e9fa2a3a4', // C0
    'a5a6a7a8a9aaacadaeafbabbbcbdbebf', // D0
    'b2b3b4b5b6b7b8b9cacbcccdcecfdadb', // E0
    'dcdddedfeaebecedeeeffafbfcfdfeff', // F0
  ].join(''),
  'hex',
);
