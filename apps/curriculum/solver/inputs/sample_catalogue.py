"""The subjects that sample degrees are made of, each from its first course to its last."""

SUBJECTS = {
    "MA": "Calculus I, Linear Algebra, Calculus II, Differential Equations, Numerical Methods, Optimisation",
    "CS": "Programming, Data Structures, Algorithms, Databases, Software Engineering, Distributed Systems",
    "PH": "Mechanics, Electricity and Magnetism, Waves and Optics, Thermodynamics, Semiconductors, Photonics",
    "EE": "Circuits, Electronics, Signals and Systems, Control Systems, Power Electronics, Robotics",
    "ST": "Probability, Statistics, Data Analysis, Machine Learning, Time Series, Deep Learning",
    "CE": "Digital Logic, Computer Architecture, Operating Systems, Networks, Embedded Systems, Security",
    "MG": "Economics, Accounting, Project Management, Operations Research, Logistics, Entrepreneurship",
    "ME": "Technical Drawing, Statics, Dynamics, Strength of Materials, Fluid Mechanics, Machine Design",
    "CH": "General Chemistry, Organic Chemistry, Materials, Polymers, Electrochemistry, Process Design",
    "EV": "Earth Systems, Ecology, Hydrology, Climate Science, Renewable Energy, Life Cycle Assessment",
}

GENERAL_ELECTIVES = ("Academic Writing", "Ethics of Technology", "Foreign Language", "History of Science")
