"""Invented activities for sample programmes."""

from __future__ import annotations

from typing import NamedTuple


class Offer(NamedTuple):
    name: str
    place: str
    provider: str
    description: str
    price_fixed: int
    price_child: str
    seats: int
    ages: tuple[int, int]
    hours: int
    appeal: float
    similarity: str = ""
    days: int = 1
    lifetime: bool = False


# The smallest programmes take the first few, so these mix prices, ages and lengths.
_TABLE = """
Pony riding|Willow Farm|Willow Riding Club|Groom a pony and ride it.|60|15|8|7|12|3|4|horses
Bake your own bread|Market Square|Miller’s Bakery|Knead and shape a loaf to take home.|0|5|10|7|15|3|2|baking
A day with the fire brigade|Fire station|Town Fire Brigade|Try the hoses and climb the ladder.|0|0|20|7|15|7|3
Indoor climbing|The Old Mill|Vertical Club|Learn knots and climb on a rope.|40|12|12|8|15|3|3|climbing
Pottery|Arts Centre|Clay Corner|Throw and paint a bowl.|20|8|10|7|15|2|1.5
Helicopter flight|Airfield|Lakeside Aviation|See your home from above.|200|30|8|10|15|2|6||1|once
Circus school|Sports hall|Circus Piccolo|Juggle, tumble and put on a show.|60|5|16|7|13|6|2||2
Museum treasure hunt|Town Museum|Friends of the Museum|Follow the clues through the ages.|0|0|24|7|12|2|0.7
Build a robot|Library|Makers’ Workshop|Make a robot that follows a line.|100|8|12|10|15|3|2.5|computers
Chocolate workshop|Station Road|Cocoa House|Mould and fill your own chocolates.|0|20|12|7|15|2|4|baking
Forest huts|Beech Wood|Forest Rangers|Build a shelter and cook on a fire.|0|2.5|20|7|12|7|1.5
Sailing|Harbour|Sailing Club|Rig a dinghy and sail across the bay.|100|15|10|10|15|6|2.5|boats|3
Judo|Sports hall|Judo Club|Learn to fall, hold and throw.|20|0|20|7|15|2|0.8|martial arts
Draw a comic|Library|Ink and Paper|Invent a hero and draw a first page.|40|3|15|9|15|3|1
Behind the scenes at the zoo|Zoo gate|Hillside Zoo|Prepare the feed with the keepers.|80|8|15|7|15|7|4
Archery|Castle meadow|Company of Archers|Shoot at targets, near and far.|20|5|12|9|15|2|2
Canoe trip|Harbour|Paddle Club|Paddle down the river to a picnic.|60|15|12|10|15|7|2|boats
Beekeeping|Orchard Lane|Beekeepers’ Society|Open a hive and taste its honey.|0|3|10|7|15|2|1
Make a video game|Library|Makers’ Workshop|Design a level and play it.|100|0|12|11|15|3|3|computers
Hip-hop dance|Arts Centre|Studio Nine|Learn a routine to your favourite song.|40|0|20|8|15|2|1.2
Treetop adventure|Beech Wood|High Ropes Park|Cross bridges high in the trees.|0|20|16|10|15|3|4|climbing
Life on the farm|Willow Farm|Willow Farm|Feed the calves and press apple juice.|0|5|15|7|11|7|1.5
Radio studio|Station Road|Radio Lakeside|Record and broadcast your own programme.|0|0|8|11|15|3|1.3
Karate|Sports hall|Karate School|Practise first stances and kicks.|20|0|20|7|15|2|0.7|martial arts
Pizza making|Market Square|Trattoria Rosa|Stretch the dough and eat the result.|0|8|12|7|15|3|2.5|baking
Go-karts|Airfield|Kart Track|Drive timed laps in an electric kart.|120|20|10|12|15|2|5||1|once
Chess|Library|Chess Circle|Learn a few traps and play a tournament.|0|0|24|7|15|3|0.4
Theatre|Arts Centre|Lantern Players|Write, rehearse and perform a short play.|60|0|15|9|15|6|1||2
Carriage driving|Willow Farm|Willow Riding Club|Harness a horse and take the reins.|80|5|8|9|15|3|1.5|horses
Fishing|Harbour|Anglers’ Society|Tie a line and fish from the pier.|0|3|10|8|15|3|0.9
Fossil hunt|Old quarry|Friends of the Museum|Split rocks and keep what you find.|20|2.5|16|7|14|3|1.1
First aid|Fire station|Samaritans|Bandage a friend and call for help.|0|0|16|9|15|3|0.6
"""


def _offer(line: str) -> Offer:
    name, place, provider, description, fixed, each, seats, young, old, hours, appeal, *more = line.split("|")
    similarity, days, once = [*more, "", "", ""][:3]
    return Offer(
        name,
        place,
        provider,
        description,
        int(fixed),
        each,
        int(seats),
        (int(young), int(old)),
        int(hours),
        float(appeal),
        similarity,
        int(days or 1),
        bool(once),
    )


OFFERS = tuple(map(_offer, _TABLE.strip().splitlines()))
