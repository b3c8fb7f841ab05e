/* A curve seldom fits the instructions that a read may cost, and never does after a mirror. But it
 * can be several times smaller than all that do. So a smooth sequence is searched again, with twice
 * and three times the instructions. The result must be smaller by a third or by half, and the
 * added instructions must save far more than usual. */
#include "core/methods/curve_fit.h"

#include "core/support/memory.h"

enum { MOST_TIMES = 3, PRICE_FACTOR = 8 };

void cp_try_slow_curve(Search *search)
{
    if (!search->best || !cp_is_smooth(search))
        return;
    /* Those shares are of the flash. The price of heat only has to be paid once. */
    double heat = search->request.price_of_heat;
    double quick_score = search->best->score - search->best->cost.instructions * heat;
    for (int times = 2; times <= MOST_TIMES; times++) {
        Request request = search->request;
        double price = request.instructions * (request.instruction_price - heat) * PRICE_FACTOR;
        request.stage = STAGE_FOLD;
        request.instructions *= times;
        request.limit = LESSER(quick_score * 2 / (times + 1) + request.instructions * heat,
                               request.limit - price);
        Encoding *slow = cp_encode(&request);
        if (slow)
            cp_offer_slow(search, slow, times, request.limit);
    }
}
