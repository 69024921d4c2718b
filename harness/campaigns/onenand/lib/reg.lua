-- Word addresses of the OneNAND's buffers and registers (2.7.3, 2.8.1).
return {
    BOOT_MAIN = 0x0000,
    BOOT_SPARE = 0x8000,
    MAIN = { [0] = 0x0200, [1] = 0x0600 },
    SPARE = { [0] = 0x8010, [1] = 0x8030 },

    BLOCK = 0xF100,
    COPY_BLOCK = 0xF102,
    COPY_PAGE = 0xF103,
    PAGE_COUNT = 0xF104,
    PAGE = 0xF107,
    BUFFER = 0xF200,
    COMMAND = 0xF220,
    CONFIG = 0xF221,
    STATUS = 0xF240,
    INTERRUPT = 0xF241,
    LOCK_BLOCK = 0xF24C,
    LOCK_STATUS = 0xF24E,
    ECC_STATUS = 0xFF00,
}
