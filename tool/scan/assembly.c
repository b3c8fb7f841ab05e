#include "tool/scan/assembly.h"

#include "tool/scan/attributes.h"

#include <ctype.h>
#include <string.h>

/* Barriers, hints and moves of status registers, which have fewer than two operands. */
static const char plain_instructions[] =
    "clrex cli cpsid cpsie csrc csrci csrr csrs csrsi csrw dmb dsb fence isb lfence memw mfence "
    "mrs "
    "msr nop pause rdcycle rsil sei sev sfence sleep sti sync vmrs vmsr wdr wfe wfi yield";
/* These take further operands from fixed registers. */
static const char calling_instructions[] =
    "bl blr blx bx call cpuid ecall hvc int jal jalr jmp smc svc swi syscall";
/* Words that may stand among the operands. */
static const char plain_words[] = "asr basepri basepri_max control faultmask fpscr f i ish ipsr "
                                  "lsl lsr mcause mie mstatus primask ror sy xpsr";

typedef struct {
    Spelling name;
    unsigned operands;
    bool has_unknown_word;
} Instruction;

static bool is_plain(const Instruction *instruction)
{
    return !instruction->name.size ||
           (!instruction->has_unknown_word &&
            !spelling_in(instruction->name, calling_instructions) &&
            (instruction->operands >= 2 || spelling_in(instruction->name, plain_instructions)));
}

/* Takes in the word or operand at `at`, and gives its end. */
static const char *read_piece(const char *at, Instruction *instruction)
{
    if (at[0] == '%' && at[1] != '%' &&
        strspn(at + 1 + !!isalpha((unsigned char)at[1]), "0123456789[")) {
        instruction->operands++;
        return at[1] == '[' || at[2] == '[' ? at + strcspn(at, "]") : at + 2;
    }
    Spelling word = {at, strspn(at, "abcdefghijklmnopqrstuvwxyz0123456789_.")};
    if (word.size && !instruction->name.size)
        instruction->name = word;
    else if (word.size && !isdigit((unsigned char)*at))
        instruction->has_unknown_word |= !spelling_in(word, plain_words);
    return at + GREATER(word.size, 1);
}

static bool keeps_to_operands(const char *text)
{
    Instruction instruction = {0};
    for (const char *at = text;;) {
        if (*at && *at != '\n' && *at != ';') {
            at = read_piece(at, &instruction);
            continue;
        }
        if (!is_plain(&instruction))
            return false;
        if (!*at++)
            return true;
        instruction = (Instruction){0};
    }
}

/* In lower case, with a line end for \n and a blank for any other escape. */
static void add_contents(Text *text, Spelling literal)
{
    for (size_t i = 1; i + 1 < literal.size; i++) {
        char byte = (char)tolower((unsigned char)literal.text[i]);
        if (byte == '\\')
            byte = literal.text[++i] == 'n' ? '\n' : ' ';
        text_append(text, &byte, 1);
    }
}

bool asm_keeps_to_operands(const Preprocessed *code, TokenRange statement)
{
    Text text = {0};
    uint32_t token = find_outside_brackets(code, statement.first, "(") + 1;
    for (; token <= statement.last && code->tokens.items[token].kind == TOKEN_STRING; token++)
        add_contents(&text, spelling_at(code, token));
    bool keeps = token_in(code, token, ": :: )") && keeps_to_operands(text_string(&text));
    RELEASE(text);
    return keeps;
}
