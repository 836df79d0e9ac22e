#include "tests/rom/models.h"

#include "emu/boards/dastaz80.h"

const struct model mark1 = {'1', &mark1_board, "emu/rom/dzos-mark1.inc", "dzOS.2022.09.06.4.bin"};
const struct model mark2 = {'2', &mark2_board, "emu/rom/dzos-mark2.inc",
                            "dzOS.2023.01.20.17.31.bin"};
const struct model mark3 = {'3', &mark3_board, "emu/rom/dzos.inc", "dzOS.2023.11.12.14.50.bin"};

const struct model *const models[MODELS] = {&mark1, &mark2, &mark3};
